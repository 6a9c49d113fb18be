/** Studies on Apache Spark. */
@NullMarked
package org.fitdnn.spark;

import org.jspecify.annotations.NullMarked;
