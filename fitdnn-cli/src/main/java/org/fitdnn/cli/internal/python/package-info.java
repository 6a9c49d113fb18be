/** What the Python package needs beside the public API. The two ship together, and change together. */
@NullMarked
package org.fitdnn.cli.internal.python;

import org.jspecify.annotations.NullMarked;
