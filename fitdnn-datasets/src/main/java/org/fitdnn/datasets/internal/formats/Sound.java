package org.fitdnn.datasets.internal.formats;

import java.io.DataInputStream;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.IntToDoubleFunction;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.UnsupportedAudioFileException;
import org.fitdnn.api.BadInputException;

/**
 * What a WAV file holds.
 *
 * @param steps 1 x time x channels, with full scale at ±1
 * @param rate the samples in a second
 */
record Sound(NdArray steps, double rate) {
    static boolean isWav(Path file) {
        return Content.head(file, 12).matches("(?s)(RIFF|RIFX|RF64)....WAVE");
    }

    static Sound read(Path file) {
        return Content.naming(
                file,
                () -> Content.distrusting(() -> {
                    try (InputStream bytes = Content.open(file);
                            AudioInputStream in = linear(AudioSystem.getAudioInputStream(bytes))) {
                        AudioFormat format = in.getFormat();
                        double size = (double) in.getFrameLength() * format.getFrameSize();
                        if (size <= 0 || !(format.getSampleRate() > 0)) {
                            throw new BadInputException("it holds no samples");
                        }
                        byte[] data = Content.read(new DataInputStream(in), size, 2 * Content.mostBytes(file));
                        int[] shape = {1, (int) in.getFrameLength(), format.getChannels()};
                        return new Sound(NdArray.of(shape, false, values(data, format), false), format.getSampleRate());
                    } catch (UnsupportedAudioFileException e) {
                        throw new BadInputException(
                                "it is a WAV file that is compressed, 64-bit (RF64) or damaged; save it as plain PCM",
                                e);
                    }
                }));
    }

    private static AudioInputStream linear(AudioInputStream in) {
        AudioFormat.Encoding encoding = in.getFormat().getEncoding();
        boolean companded = encoding.equals(AudioFormat.Encoding.ULAW) || encoding.equals(AudioFormat.Encoding.ALAW);
        return companded ? AudioSystem.getAudioInputStream(AudioFormat.Encoding.PCM_SIGNED, in) : in;
    }

    /** WAV is little-endian. Its single bytes are unsigned. */
    private static IntToDoubleFunction values(byte[] data, AudioFormat format) {
        int size = format.getFrameSize() / format.getChannels();
        if (format.getEncoding().equals(AudioFormat.Encoding.PCM_FLOAT)) {
            NdArray floats = NdArray.of(new int[] {data.length / size, 1}, false, "<f" + size, data);
            return i -> floats.get(i, 0);
        }
        return i -> {
            long bits = 0;
            for (int b = 0; b < size; b++) {
                bits = bits >>> 8 | (long) data[i * size + b] << 56;
            }
            return (size == 1 ? bits ^ Long.MIN_VALUE : bits) / 0x1p63;
        };
    }

    int length() {
        return steps.size(1);
    }

    int channels() {
        return steps.size(2);
    }
}
