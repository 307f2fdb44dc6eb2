/** Writes and deletes files so that a crash or a full disk leaves nothing half done. */
@NullMarked
package io.streamsbeam.sdk.internal.files;

import org.jspecify.annotations.NullMarked;
