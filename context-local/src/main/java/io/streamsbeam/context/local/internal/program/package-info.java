/** A bundle as a program: started by a user, or by a launcher that has made its job's folder. */
@NullMarked
package io.streamsbeam.context.local.internal.program;

import org.jspecify.annotations.NullMarked;
