/** The tableau engine, for first-order neurons and whole delays. A link then joins the same times within two slots, so a method is one small table. */
@NullMarked
package org.fitdnn.solvers.internal.tableau;

import org.jspecify.annotations.NullMarked;
