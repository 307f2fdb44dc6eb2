/** How the planner works: it picks steps, fuses them into stages, and expands each into nodes. */
@NullMarked
package io.streamsbeam.plan.internal.steps;

import org.jspecify.annotations.NullMarked;
