/** SDK harnesses: the options that choose one, the program that boots one, and worker pools. */
@NullMarked
package io.streamsbeam.context.flink.internal.harness;

import org.jspecify.annotations.NullMarked;
