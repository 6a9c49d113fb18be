package org.fitdnn.training.internal.setup;

import org.fitdnn.api.BadInputException;
import org.fitdnn.api.plugin.Parameter;

/** A setting was given that would have no effect. */
public final class IdleSettingException extends BadInputException {
    private final transient Parameter<?> option;

    IdleSettingException(Parameter<?> option, String reason) {
        super("--" + option.name() + " has no effect here: " + reason);
        this.option = option;
    }

    public Parameter<?> option() {
        return option;
    }
}
