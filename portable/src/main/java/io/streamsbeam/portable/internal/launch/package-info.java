/** Starts harnesses: Python workers that we fork, and those of Beam's environments. */
@NullMarked
package io.streamsbeam.portable.internal.launch;

import org.jspecify.annotations.NullMarked;
