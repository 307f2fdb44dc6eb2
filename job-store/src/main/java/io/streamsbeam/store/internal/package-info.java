/** Job folders: what they hold, who may write them, and how their jobs are started. */
@NullMarked
package io.streamsbeam.store.internal;

import org.jspecify.annotations.NullMarked;
