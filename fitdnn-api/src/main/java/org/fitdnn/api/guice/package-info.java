/** The Guice base module that plug-ins extend. */
@NullMarked
package org.fitdnn.api.guice;

import org.jspecify.annotations.NullMarked;
