/** The tables of studies, and the paper's own. */
@NullMarked
package org.fitdnn.cli.internal.studies;

import org.jspecify.annotations.NullMarked;
