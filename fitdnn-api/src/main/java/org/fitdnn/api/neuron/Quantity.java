package org.fitdnn.api.neuron;

/**
 * The name of something measurable.
 *
 * @param name its symbol in the formulas
 * @param unit a label such as "V", or an empty string. Nothing is converted by it
 */
public record Quantity(String name, String unit) {
    /** For an axis: "v (V)". */
    public String label() {
        return unit.isEmpty() ? name : name + " (" + unit + ")";
    }
}
