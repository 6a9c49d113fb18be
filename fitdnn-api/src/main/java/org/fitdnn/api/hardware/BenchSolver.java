package org.fitdnn.api.hardware;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import org.fitdnn.api.BadInputException;
import org.fitdnn.api.neuron.Neuron;
import org.fitdnn.api.schedule.History;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleEquation;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.solver.Batch;
import org.fitdnn.api.solver.ForwardingPropagator;
import org.fitdnn.api.solver.Propagator;
import org.fitdnn.api.solver.ScheduleSensitivity;
import org.fitdnn.api.solver.ScheduleSolution;
import org.fitdnn.api.solver.ScheduleSolver;
import org.fitdnn.api.solver.ScheduleWorkload;
import org.fitdnn.api.solver.SignalLimits;
import org.fitdnn.api.solver.Solver;

/**
 * Takes the read-out from an experiment, and everything that cannot be measured from its simulated twin. A bench cannot hold
 * its state between two calls, so a run that goes on from an earlier one first plays the end of that one again.
 */
final class BenchSolver implements ScheduleSolver {
    private final Bench bench;
    private final Solver twin;

    /** For each history that was handed out, the drives that led to it. */
    private final Map<History, List<double[]>> leads = Collections.synchronizedMap(new WeakHashMap<>());

    /** The read-outs of a run, and the drives that a later run has to repeat. */
    private record Played(List<double[]> readouts, List<double[]> lead) {}

    BenchSolver(Bench bench, Solver twin) {
        this.bench = bench;
        this.twin = twin;
    }

    @Override
    public ScheduleSolution run(ScheduleEquation equation) {
        List<double[]> lead = equation.history().isRest() ? List.of() : leads.get(equation.history());
        if (lead == null) {
            throw new BadInputException("a bench can go on only from a run of its own");
        }
        Played played = play(equation, lead);
        ScheduleSolution simulated = twin.run(equation);
        return new ScheduleSolution() {
            @Override
            public ScheduleEquation equation() {
                return equation;
            }

            @Override
            public double x(int neuron, int slot, double fraction) {
                return simulated.x(neuron, slot, fraction);
            }

            @Override
            public double[] readout(int period) {
                return played.readouts.get(period).clone();
            }

            @Override
            public History history() {
                History history = simulated.history();
                leads.put(history, played.lead);
                return history;
            }

            @Override
            public ScheduleSensitivity adjoint(List<double[]> readoutErrors) {
                return simulated.adjoint(readoutErrors);
            }
        };
    }

    private Played play(ScheduleEquation equation, List<double[]> lead) {
        List<double[]> drives =
                Stream.concat(lead.stream(), equation.drives().stream()).toList();
        List<double[]> x;
        synchronized (bench) {
            x = bench.run(new ScheduleEquation(equation.network(), drives, equation.sample(-lead.size())));
        }
        if (x.size() != drives.size()) {
            throw new BadInputException("the bench returned " + x.size() + " periods, not " + drives.size());
        }
        Schedule schedule = equation.schedule();
        double longest =
                schedule.loops().stream().mapToDouble(Loop::delay).max().orElse(0);
        long remembered = bench.memory() + (long) (longest / schedule.period());
        return new Played(
                x.stream()
                        .skip(lead.size())
                        .map(period -> readoutOf(schedule, period))
                        .toList(),
                List.copyOf(drives.subList((int) Math.max(0, drives.size() - remembered), drives.size())));
    }

    private static double[] readoutOf(Schedule schedule, double[] x) {
        int slots = schedule.neurons().size() * schedule.period();
        if (x.length == schedule.readoutNodes()) {
            return x.clone();
        }
        if (x.length != slots) {
            throw new BadInputException("the bench returned " + x.length + " values, not N = " + schedule.readoutNodes()
                    + " or LN = " + slots);
        }
        return Arrays.stream(schedule.readoutPlaces())
                .mapToDouble(place -> x[place])
                .toArray();
    }

    @Override
    public Optional<String> objection(Neuron neuron) {
        return twin.objection(neuron);
    }

    @Override
    public Optional<String> objectionTo(Schedule schedule) {
        return bench.objectionTo(schedule).or(() -> twin.objectionTo(schedule));
    }

    @Override
    public boolean hasAdjoint() {
        return twin.hasAdjoint();
    }

    @Override
    public double gainLimit() {
        return twin.gainLimit();
    }

    @Override
    public SignalLimits limits() {
        return twin.limits();
    }

    @Override
    public Propagator batches(ScheduleWorkload workload) {
        return new Measuring(twin.batches(workload), workload);
    }

    private final class Measuring extends ForwardingPropagator {
        private final ScheduleWorkload workload;
        private final List<List<double[]>> streamLeads;

        Measuring(Propagator simulated, ScheduleWorkload workload) {
            super(simulated);
            this.workload = workload;
            streamLeads = new ArrayList<>(Collections.nCopies(workload.streams(), List.of()));
        }

        @Override
        public void forward(Batch batch) {
            super.forward(batch);
            ScheduledNetwork network = workload.liveNetwork();
            for (int stream = 0; stream < batch.streams(); stream++) {
                Played played = play(
                        batch.streamEquation(network, stream),
                        batch.isContinued() ? streamLeads.get(stream) : List.of());
                streamLeads.set(stream, played.lead);
                for (int period = 0; period < batch.periods(); period++) {
                    batch.write(played.readouts.get(period), batch.readout(), batch.row(stream, period));
                }
            }
        }

        @Override
        public Propagator fork() {
            return new Measuring(delegate().fork(), workload);
        }
    }
}
