/**
 * Reads of an unbounded source with {@code withMaxNumRecords} or {@code withMaxReadTime}. Beam cuts
 * such a source into as many as 100 parts for as many workers. One channel would read those one
 * after another, each for the whole time. Here there is at most one part for each channel.
 */
@NullMarked
package io.streamsbeam.translator.internal.graph.limited;

import org.jspecify.annotations.NullMarked;
