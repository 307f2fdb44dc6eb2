/** Changes a pipeline of any SDK into one that the planner and the engine can run. */
@NullMarked
package io.streamsbeam.portable.internal.prepare;

import org.jspecify.annotations.NullMarked;
