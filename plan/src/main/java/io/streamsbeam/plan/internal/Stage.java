package io.streamsbeam.plan.internal;

/**
 * Nodes that call each other directly. Each of the stage's channels runs them all on one thread.
 *
 * @param width the number of channels, or {@link Step#AUTO_WIDTH}
 * @param bounded whether all of its data is; if not, bundles end as time passes
 * @param sharesWork whether a channel may take over what waits for another
 */
public record Stage(int width, boolean bounded, boolean sharesWork) {}
