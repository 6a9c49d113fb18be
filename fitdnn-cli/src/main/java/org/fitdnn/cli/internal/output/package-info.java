/** Results as text, JSON, CSV and NumPy files. */
@NullMarked
package org.fitdnn.cli.internal.output;

import org.jspecify.annotations.NullMarked;
