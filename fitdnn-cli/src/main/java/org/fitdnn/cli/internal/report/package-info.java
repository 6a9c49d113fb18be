/** The data of the offline pages. Their scripts lie beside these classes as resources. */
@NullMarked
package org.fitdnn.cli.internal.report;

import org.jspecify.annotations.NullMarked;
