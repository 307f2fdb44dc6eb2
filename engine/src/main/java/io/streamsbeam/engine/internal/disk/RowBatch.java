package io.streamsbeam.engine.internal.disk;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The first rows of a range.
 *
 * @param next where the rest of the range begins; null if there is no more
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record RowBatch(List<Row> rows, byte @Nullable [] next) {}
