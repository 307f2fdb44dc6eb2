/**
 * The engine's operators for steps that run in a harness. Fused steps of one environment are a
 * group: its first operator, the head, runs the bundles of all.
 */
@NullMarked
package io.streamsbeam.portable.internal.steps;

import org.jspecify.annotations.NullMarked;
