package org.fitdnn.cli.internal.commands;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.Locale;
import org.fitdnn.api.plugin.Names;

/**
 * A generator, and the files that it loads. Each plays values from −1 to 1, which its amplitude and offset turn into volts. The
 * limits are those of each model without options.
 */
enum Instrument {
    KEYSIGHT_M8195A(
            "Keysight M8195A",
            "csv",
            new Lengths(256, 1280, 2e9),
            13.44e9,
            65e9,
            1,
            "Import each file as CSV. The first marker is high during the burst, and can trigger the oscilloscope.") {
        @Override
        List<String> head(Waveform wave) {
            return List.of("SampleRate=" + plain(wave.rate), "SetConfig=true", "Y1,SampleMarker1,SampleMarker2");
        }

        @Override
        String line(Waveform wave, int sample, String value) {
            return value + markers(wave, sample);
        }
    },
    KEYSIGHT_33500(
            "Keysight 33500B",
            "arb",
            new Lengths(1, 8, 1e6),
            0,
            250e6,
            10,
            "Each file sets the rate and the levels itself, and turns the filter off."),
    KEYSIGHT_33600(
            "Keysight 33600A",
            "arb",
            new Lengths(1, 32, 4e6),
            0,
            1e9,
            10,
            "Each file sets the rate and the levels itself. Above 250 MS/s it chooses the step filter, which cannot be turned off there."),
    TEKTRONIX_AWG70000(
            "Tektronix AWG70000",
            "txt",
            new Lengths(2, 4800, 2e9),
            0,
            50e9,
            0.5,
            "Open each file as analogue data, without rescaling. The first marker is high during the burst.") {
        @Override
        String line(Waveform wave, int sample, String value) {
            return value + markers(wave, sample);
        }
    },
    ZURICH_HDAWG(
            "Zurich Instruments HDAWG",
            "csv",
            new Lengths(16, 32, 64e6),
            0,
            2.4e9,
            5,
            "Copy the files into the folder awg/waves of LabOne, and play each by its name."),
    SIGLENT_SDG(
            "Siglent SDG2000X",
            "csv",
            new Lengths(1, 8, 8e6),
            0,
            75e6,
            10,
            "The files hold volts. Recall each in the mode TrueArb, which plays sample by sample.") {
        @Override
        List<String> head(Waveform wave) {
            String settings = "data length," + wave.samples + "\nfrequency," + plain(wave.rate / wave.samples)
                    + "\namp," + plain(wave.amplitude) + "\noffset," + plain(wave.offset) + "\nphase,0";
            return (settings + "\n,".repeat(7) + "\nxpos,value").lines().toList();
        }

        @Override
        String value(Waveform wave, double volts) {
            return fixed(volts);
        }

        @Override
        String line(Waveform wave, int sample, String value) {
            return (sample + 1) + "," + value;
        }
    },
    RED_PITAYA(
            "Red Pitaya",
            "csv",
            new Lengths(1, 16_384, 16_384),
            0,
            125e6,
            2,
            "Set the frequency to the sample rate over 16,384. Its own amplitude is half of that from peak to peak.");

    private static final int LARGEST_SHORT = 32_767;
    private static final double UNFILTERED_RATE = 250e6;

    final String title;
    final String extension;

    @SuppressWarnings("ImmutableEnumChecker")
    final Lengths lengths;

    final double leastRate;
    final double mostRate;

    /** From peak to peak, into 50 Ω. */
    final double mostVolts;

    final String note;

    /**
     * The samples that a waveform may have.
     *
     * @param multiple what their number is a multiple of
     * @param least the fewest
     * @param most the most
     */
    record Lengths(int multiple, int least, double most) {}

    /**
     * One channel.
     *
     * @param samples its length
     * @param marked the samples at its start that markers mark
     * @param rate in samples per second
     * @param amplitude in volts, from peak to peak
     * @param offset the volts halfway between its peaks
     */
    record Waveform(int samples, int marked, double rate, double amplitude, double offset) {}

    Instrument(
            String title,
            String extension,
            Lengths lengths,
            double leastRate,
            double mostRate,
            double mostVolts,
            String note) {
        this.title = title;
        this.extension = extension;
        this.lengths = lengths;
        this.leastRate = leastRate;
        this.mostRate = mostRate;
        this.mostVolts = mostVolts;
        this.note = note;
    }

    static Instrument named(String name) {
        return Names.find("instrument", name, List.of(values()), Instrument::label);
    }

    String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    private boolean isArb() {
        return extension.equals("arb");
    }

    List<String> head(Waveform wave) {
        if (!isArb()) {
            return List.of();
        }
        return List.of(
                "File Format:1.10",
                "Channel Count:1",
                "Sample Rate:" + plain(wave.rate),
                "High Level:" + plain(wave.offset + wave.amplitude / 2),
                "Low Level:" + plain(wave.offset - wave.amplitude / 2),
                "Data Type:\"short\"",
                wave.rate > UNFILTERED_RATE ? "Filter:\"step\"" : "Filter:\"off\"",
                "Data Points:" + wave.samples,
                "Data:");
    }

    /** A number always has its decimal point, since the HDAWG would take a whole one for a code with markers. */
    String value(Waveform wave, double volts) {
        double share = Math.max(-1, Math.min(1, 2 * (volts - wave.offset) / wave.amplitude));
        return isArb() ? Long.toString(Math.round(LARGEST_SHORT * share)) : fixed(share);
    }

    String line(Waveform wave, int sample, String value) {
        return value;
    }

    private static String markers(Waveform wave, int sample) {
        return sample < wave.marked ? ",1,0" : ",0,0";
    }

    private static String fixed(double value) {
        return String.format(Locale.ROOT, "%.7f", value);
    }

    private static String plain(double value) {
        return BigDecimal.valueOf(value)
                .round(new MathContext(12))
                .stripTrailingZeros()
                .toPlainString();
    }
}
