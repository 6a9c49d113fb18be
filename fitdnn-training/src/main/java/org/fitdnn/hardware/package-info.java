/** What a trained network does on hardware, and what it takes to build it. */
@NullMarked
package org.fitdnn.hardware;

import org.jspecify.annotations.NullMarked;
