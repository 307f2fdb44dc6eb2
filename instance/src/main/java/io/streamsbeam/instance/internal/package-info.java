/** The instance's life: its settings, its folder, and how it starts and stops. */
@NullMarked
package io.streamsbeam.instance.internal;

import org.jspecify.annotations.NullMarked;
