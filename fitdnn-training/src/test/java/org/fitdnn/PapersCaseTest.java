package org.fitdnn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.fitdnn.Fixtures.FITDNN;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.fitdnn.api.network.OutputMap;
import org.fitdnn.api.schedule.Loop;
import org.fitdnn.api.schedule.Schedule;
import org.fitdnn.api.schedule.ScheduleBuilder;
import org.fitdnn.api.schedule.ScheduledNetwork;
import org.fitdnn.api.schedule.Span;
import org.fitdnn.training.Model;
import org.fitdnn.training.Run;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whether a schedule is the paper's case follows from its content, and not from the way it was made. */
class PapersCaseTest {
    private static final Schedule PAPER = Schedule.paper(3, 4, 3, 2, List.of(3, 4), new Schedule.Relaxation(1, 0))
            .outputMap(OutputMap.SOFTMAX)
            .build();

    @TempDir
    private Path temp;

    /** The same links, cut into other spans and without layers. */
    private static ScheduleBuilder byHand() {
        return Schedule.builder(12, 3, 2)
                .outputMap(OutputMap.SOFTMAX)
                .neuron(1, 0)
                .loop(0, 0, 3, List.of(new Span(4, 7), new Span(8, 11)))
                .loop(0, 0, 4, List.of(new Span(4, 12)))
                .input(0, 0, 1)
                .input(0, 1, 4)
                .readout(0, 8, 12);
    }

    private static Run train(Schedule schedule, String settings) {
        return FITDNN.trainSchedule(schedule, Fixtures.settings("epochs=1 " + settings), Fixtures.data());
    }

    private Path saved(Model model, String name) {
        FITDNN.save(model, temp.resolve(name));
        return temp.resolve(name);
    }

    @Test
    void aRebuiltScheduleIsEqualAndTrainsByBackpropToTheSameFile() throws IOException {
        Path first = saved(train(PAPER, "estimator=backprop").model(), "first.json");
        assertThat(Files.readString(first)).contains("fitdnn-json-1");
        for (Schedule rebuilt : List.of(
                PAPER.toBuilder().build(), byHand().firstLayerBiases(false).build())) {
            assertThat(rebuilt).isEqualTo(PAPER).hasSameHashCodeAs(PAPER);
            assertThat(saved(train(rebuilt, "estimator=backprop").model(), "rebuilt.json"))
                    .hasSameBinaryContentAs(first);
        }
        assertThat(FITDNN.open(first).schedule()).isEqualTo(PAPER);
        assertThat(PAPER.toBuilder().theta(2).build()).isNotEqualTo(PAPER).matches(Schedule::isPaper);
    }

    @Test
    void anyOtherWiringHasABiasInEverySlot() {
        List<Loop> loops = PAPER.loops();
        assertThat(Stream.of(
                        PAPER.toBuilder().carry(true),
                        PAPER.toBuilder().neuron(1, 0),
                        PAPER.toBuilder().loop(0, 0, 5),
                        PAPER.toBuilder().loop(0, 0, 8, List.of()),
                        PAPER.toBuilder().loops(List.of(loops.get(1), loops.get(0))),
                        PAPER.toBuilder().readout(0, 0, 1)))
                .map(ScheduleBuilder::build)
                .allMatch(schedule -> !schedule.isPaper() && schedule.hasBias(0))
                .allMatch(schedule -> schedule.toBuilder().build().equals(schedule));
    }

    @Test
    void thePapersWiringByHandLearnsAndKeepsItsFirstBiases() {
        Model model = train(byHand().build(), "seed=1").model();
        double[] weights = model.scheduled().parameters().flatten();
        assertThat(model.scheduled().parameters().biases().get(0)).isNotZero();
        Model opened = FITDNN.open(saved(model, "model.safetensors"));
        assertThat(opened.schedule()).isEqualTo(byHand().build());
        assertThat(opened.scheduled().parameters().flatten()).containsExactly(weights);

        ScheduledNetwork given = ScheduledNetwork.of(
                PAPER, model.scheduled().neurons(), model.scheduled().parameters());
        assertThat(given.schedule())
                .isEqualTo(PAPER.toBuilder().firstLayerBiases(true).build())
                .isNotEqualTo(PAPER);
        assertThat(given.parameters().flatten()).containsExactly(weights);
    }

    @Test
    void layersWithoutLoopsAreStoredToo() {
        Model model = train(PAPER.withLoops(List.of()), "seed=1").model();
        for (String name : List.of("model.safetensors", "model.json")) {
            assertThat(FITDNN.open(saved(model, name)).schedule()).isEqualTo(model.schedule());
        }
    }

    @Test
    void aProgramThatChangesTheOldWeightsInPlaceChangesTheModel() {
        Model model = train(PAPER, "seed=1").model();
        model.network().weights().biases().set(0, 1, 7);
        model.network().weights().modulations().get(1).set(1, 2, 9);
        assertThat(model.scheduled().parameters().biases().get(5)).isEqualTo(7);
        assertThat(model.scheduled().parameters().modulations().get(PAPER.link(1, 10)))
                .isEqualTo(9);
    }
}
