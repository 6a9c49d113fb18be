package org.fitdnn.api.data;

/** What a data set asks of a network. */
public enum Goal {
    /** Name each sample's class. */
    CLASSIFICATION,
    /** Give real numbers. */
    REGRESSION,
    /** Give an image of the input's shape, with values in [0, 1]. */
    RECONSTRUCTION,
    /** Nothing: the samples come without targets, and can only be predicted. */
    NONE
}
