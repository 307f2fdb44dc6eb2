/**
 * The Streams REST API: an instance and its jobs. It has two kinds of server. A streams-beam
 * instance takes our bundles and tells everything about them under the field {@code streamsBeam};
 * IBM Streams takes only what its compiler made, and tells only numbers.
 */
@NullMarked
package io.streamsbeam.context.distributed.internal.rest;

import org.jspecify.annotations.NullMarked;
