/** From rows of cells to a data set: the header, the choice of columns, words, gaps and time. */
@NullMarked
package org.fitdnn.datasets.internal.tables;

import org.jspecify.annotations.NullMarked;
