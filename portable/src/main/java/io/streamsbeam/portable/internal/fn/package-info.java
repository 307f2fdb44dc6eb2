/** The runner's side of Beam's Fn API: a job's harnesses, and the streams to each. */
@NullMarked
package io.streamsbeam.portable.internal.fn;

import org.jspecify.annotations.NullMarked;
