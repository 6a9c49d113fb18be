/** Real hardware: profiles, their impairments, and experiments in the loop. */
@NullMarked
package org.fitdnn.api.hardware;

import org.jspecify.annotations.NullMarked;
