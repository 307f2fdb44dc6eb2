/** The option {@code filesToStage}, and the read-only {@code streams://} file system over it. */
@NullMarked
package io.streamsbeam.sdk.internal.staged;

import org.jspecify.annotations.NullMarked;
