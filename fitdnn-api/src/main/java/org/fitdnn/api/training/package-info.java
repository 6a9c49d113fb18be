/** The choices that training makes: delays, gradients and weight updates. */
@NullMarked
package org.fitdnn.api.training;

import org.jspecify.annotations.NullMarked;
