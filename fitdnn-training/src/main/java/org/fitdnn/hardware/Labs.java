package org.fitdnn.hardware;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.fitdnn.Fitdnn;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.hardware.Lab;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.neuron.OperatingPoint;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.devices.Probe;
import org.fitdnn.training.Model;
import org.fitdnn.training.Options;
import org.fitdnn.training.Settings;
import org.fitdnn.training.internal.setup.LabChoice;

/**
 * The {@link Lab} of a model. Such a model's M_d is the setting of each modulator, so its weights stand for the same volts in any
 * lab. It runs on the lab's <em>twin</em>, in which every number has its stated value and nothing is random.
 */
public final class Labs {
    private Labs() {}

    public static Lab read(Fitdnn fitdnn, Path file) {
        return LabChoice.read(fitdnn.catalog(), file.toString());
    }

    /** From a value of {@link Options#LAB}: a path, or the lines of a lab file. */
    public static Lab read(Fitdnn fitdnn, String setting) {
        return LabChoice.read(fitdnn.catalog(), setting);
    }

    /** The lab that a model was trained for, if any. */
    public static Optional<Lab> of(Fitdnn fitdnn, Model model) {
        return Optional.of(model.settings())
                .filter(LabChoice::hasLab)
                .map(settings -> LabChoice.read(fitdnn.catalog(), settings.get(Options.LAB)));
    }

    /**
     * The same weights and operating point in another lab, such as one whose numbers have been fitted.
     *
     * @throws BadInputException if the model has no lab, or this one has another number of loops
     */
    public static Model moved(Fitdnn fitdnn, Model model, Lab lab) {
        if (!LabChoice.hasLab(model.settings())) {
            throw new BadInputException("this model was not trained for a lab; train one with --lab");
        }
        Settings lowered =
                LabChoice.settingsOf(fitdnn.catalog(), lab, LabChoice.pointOf(model), LabChoice.delaysOf(model, lab));
        Schedule schedule =
                model.schedule().toBuilder().theta(lowered.get(Options.THETA)).build();
        Neuron neuron = fitdnn.catalog().create(Neuron.class, lowered.get(Options.NEURON));
        Model moved = new Model(
                ScheduledNetwork.of(schedule, List.of(neuron), model.scheduled().parameters()),
                model.schema(),
                model.inputScaling(),
                model.targetScaling(),
                model.brightness(),
                model.solver(),
                model.settings().without(Options.HARDWARE).with(lowered),
                model.fittedRows());
        return fitdnn.configure(moved, model.settings().only(List.of(Options.THREADS)));
    }

    /** By how much the output of a lab's device follows a small step of its drive, after two slots. The sign is that of its flank. */
    public static double slope(Model model) {
        double step = 1e-3;
        List<Probe.Reading> response = new Probe(model.scheduled().neurons().get(0))
                .step(step, 2 * model.schedule().theta(), 64);
        OperatingPoint point = LabChoice.pointOf(model);
        return (response.get(response.size() - 1).x() - response.get(0).x())
                / (step * point.driveScale() * point.outputScale());
    }

    /** The settings, with all errors, drift and noise of a model's lab switched on, and with inputs that follow each other as in its training. */
    public static Settings withErrors(Model model, Settings settings) {
        if (!LabChoice.hasLab(model.settings())) {
            return settings;
        }
        Settings own = model.settings().only(List.of(Options.HARDWARE));
        boolean queued = model.settings().pause().isPresent() && !settings.isGiven(Options.BACK_TO_BACK);
        return (queued ? own.with(model.settings().only(List.of(Options.BACK_TO_BACK, Options.PAUSE))) : own)
                .with(settings);
    }
}
