package org.fitdnn.api.data;

import org.fitdnn.api.BadInputException;

/**
 * The size of an image whose values are stored by row, then column, then channel, each in [0, 1].
 *
 * @param height rows
 * @param width columns
 * @param channels 1 for grey, 3 for red, green and blue
 */
public record ImageShape(int height, int width, int channels) {
    public ImageShape {
        if (height < 1 || width < 1 || (channels != 1 && channels != 3)) {
            throw new BadInputException("an image has rows, columns, and 1 or 3 channels, not " + height + " x " + width
                    + " x " + channels);
        }
    }

    /** The number of values. */
    public int size() {
        return Math.multiplyExact(Math.multiplyExact(height, width), channels);
    }
}
