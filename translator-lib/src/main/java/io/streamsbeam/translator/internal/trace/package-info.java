/** Log levels and the form of log lines, from which secrets are removed. */
@NullMarked
package io.streamsbeam.translator.internal.trace;

import org.jspecify.annotations.NullMarked;
