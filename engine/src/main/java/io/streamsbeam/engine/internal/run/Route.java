package io.streamsbeam.engine.internal.run;

import java.util.List;
import java.util.function.ToIntFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * How the elements of one input reach the channels of a stage.
 *
 * @param channelOf the number of the channel that must get an element; null if any may
 * @param sizeOf a guess at an element's bytes on the heap
 */
public record Route(
    List<Channel> targets,
    @Nullable ToIntFunction<@Nullable Object> channelOf,
    ToLongFunction<@Nullable Object> sizeOf,
    boolean bounded) {}
