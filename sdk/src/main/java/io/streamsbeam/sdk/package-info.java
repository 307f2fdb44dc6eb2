/** What applications compile against: the runner's options and its exception. */
@NullMarked
package io.streamsbeam.sdk;

import org.jspecify.annotations.NullMarked;
