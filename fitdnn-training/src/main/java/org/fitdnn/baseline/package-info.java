/** Simpler models beside a trained network, which show what its loops add. */
@NullMarked
package org.fitdnn.baseline;

import org.jspecify.annotations.NullMarked;
