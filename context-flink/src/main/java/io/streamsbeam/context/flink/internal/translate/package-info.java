/** Turns a pipeline or a bundle into a Flink job graph, and collects the jars that go with it. */
@NullMarked
package io.streamsbeam.context.flink.internal.translate;

import org.jspecify.annotations.NullMarked;
