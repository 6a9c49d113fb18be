/** Nonlinearities and device models. */
@NullMarked
package org.fitdnn.neurons;

import org.jspecify.annotations.NullMarked;
