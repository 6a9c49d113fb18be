/** Which steps of a data set are run together, and which of them count. */
@NullMarked
package org.fitdnn.training.internal.pieces;

import org.jspecify.annotations.NullMarked;
