package org.fitdnn.training.internal.engine;

import org.fitdnn.api.schedule.Schedule;

/** Takes all pieces of a feed through a model, in groups that run side by side on the threads of a team. */
public final class Runner {
    /** A block of a series has about so many slots in each stream. */
    private static final int BLOCK_SLOTS = 4000;

    /** Works on the pieces from a place on. */
    interface Job {
        void run(NetworkPass pass, PassRows rows, int place, int streams);
    }

    private final ThreadTeam team;
    private final NetworkPass[] passes;
    private final PassRows[] rows;

    /** The groups are set by the pass alone, so that a piece meets the same arithmetic, and the same device, at any thread count. */
    public Runner(NetworkPass pass, ThreadTeam team) {
        this.team = team;
        passes = new NetworkPass[team.size()];
        rows = new PassRows[team.size()];
        passes[0] = pass;
    }

    /** The steps of a block, for pieces of at most so many. */
    public static int blockSteps(Schedule schedule, int longest) {
        return Math.min(longest, Math.max(1, BLOCK_SLOTS / schedule.period()));
    }

    /** From rest. The visitor is called on any thread, but on one only for each piece. */
    void run(Feed feed, NetworkPass.Visitor visitor) {
        forEachGroup(
                feed,
                (pass, own, place, streams) ->
                        pass.run(feed, place, streams, feed.longest(place, streams), false, own, 0, visitor));
    }

    void forEachGroup(Feed feed, Job job) {
        int streams = streams();
        team.run((feed.size() + streams - 1) / streams, (group, member) -> {
            if (rows[member] == null) {
                passes[member] = member == 0 ? passes[0] : passes[0].fork();
                rows[member] = passes[member].newRows();
            }
            int place = group * streams;
            job.run(passes[member], rows[member], place, Math.min(streams, feed.size() - place));
        });
    }

    int streams() {
        return passes[0].mostStreams;
    }
}
