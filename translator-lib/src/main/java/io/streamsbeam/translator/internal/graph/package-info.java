/** Turns a live Java pipeline into Beam's proto, for the planner. */
@NullMarked
package io.streamsbeam.translator.internal.graph;

import org.jspecify.annotations.NullMarked;
