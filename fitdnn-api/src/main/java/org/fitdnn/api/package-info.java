/** Errors and seeded randomness, which every other package builds on. */
@NullMarked
package org.fitdnn.api;

import org.jspecify.annotations.NullMarked;
