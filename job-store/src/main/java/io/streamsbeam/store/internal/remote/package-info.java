/** Keeps the folders of jobs that went to other contexts. */
@NullMarked
package io.streamsbeam.store.internal.remote;

import org.jspecify.annotations.NullMarked;
