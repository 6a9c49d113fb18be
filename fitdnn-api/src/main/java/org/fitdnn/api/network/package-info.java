/** A folded-in-time network: its shape, its weights and the delay equation that an input turns it into. */
@NullMarked
package org.fitdnn.api.network;

import org.jspecify.annotations.NullMarked;
