/** Small programs that show the Java API. Each prints what it finds. */
@NullMarked
package org.fitdnn.examples;

import org.jspecify.annotations.NullMarked;
