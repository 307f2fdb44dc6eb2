/** The process that runs a folder's job, as other processes see it. */
@NullMarked
package io.streamsbeam.store.internal.process;

import org.jspecify.annotations.NullMarked;
