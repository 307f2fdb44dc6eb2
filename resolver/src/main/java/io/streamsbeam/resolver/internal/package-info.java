/** Turns the value of {@code --with-deps} into jars of the user's local Maven repository. */
@NullMarked
package io.streamsbeam.resolver.internal;

import org.jspecify.annotations.NullMarked;
