package org.fitdnn.training;

/** Follows a training, on the thread that started it. */
public interface Progress {
    Progress NONE = new Progress() {};

    /** Called once, with every setting resolved. */
    default void started(Settings settings, Split split) {}

    /** Called before a training with a bench begins, with about how often it will call that bench. */
    default void willPlay(long calls) {}

    /** Called often, with the samples trained on so far, and in all. */
    default void advanced(long done, long total) {}

    default void finished(Epoch epoch) {}

    /** Asked often. If true, training saves its last whole epoch and throws a {@link java.util.concurrent.CancellationException}. */
    default boolean shouldStop() {
        return false;
    }
}
