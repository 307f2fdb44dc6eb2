/** The programs that the tool runs for a script, and for {@code job-server}. */
@NullMarked
package io.streamsbeam.portable.internal;

import org.jspecify.annotations.NullMarked;
