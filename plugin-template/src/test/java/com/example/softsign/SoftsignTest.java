package com.example.softsign;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import org.fitdnn.contract.PluginContract;
import org.fitdnn.training.Run;
import org.fitdnn.training.Settings;
import org.junit.jupiter.api.Test;

class SoftsignTest extends PluginContract {
    @Override
    protected List<String> plugins() {
        return List.of("softsign", "softsign:gain=1");
    }

    @Test
    void itLearns() {
        Run run = fitdnn().train(Settings.of(Map.of("neuron", "softsign", "nodes", 30, "epochs", 3)));
        assertTrue(run.test().orElseThrow().value() > 0.7);
    }
}
