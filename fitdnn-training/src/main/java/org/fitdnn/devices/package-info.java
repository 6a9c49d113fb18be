/** A device on its own: its operating point, how it responds, and its parameters from measured traces. */
@NullMarked
package org.fitdnn.devices;

import org.jspecify.annotations.NullMarked;
