/** One class for each command. */
@NullMarked
package org.fitdnn.cli.internal.commands;

import org.jspecify.annotations.NullMarked;
