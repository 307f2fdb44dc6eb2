package io.streamsbeam.engine.internal.pardo;

import io.streamsbeam.engine.internal.element.Parcel;
import org.jspecify.annotations.Nullable;

/**
 * The part of an element that a splittable DoFn has yet to process.
 *
 * @param truncated whether the DoFn has had its say on what a drain leaves of it
 */
public record Piece(
    @Nullable Object value,
    @Nullable Object restriction,
    @Nullable Object estimatorState,
    boolean truncated)
    implements Parcel {}
