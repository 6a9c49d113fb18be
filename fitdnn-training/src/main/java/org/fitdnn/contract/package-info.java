/** The checks that every plug-in must pass, for {@code check-plugin} and for a plug-in's own tests. */
@NullMarked
package org.fitdnn.contract;

import org.jspecify.annotations.NullMarked;
