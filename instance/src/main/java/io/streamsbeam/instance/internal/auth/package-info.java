/** Who may call: the account, its tokens, and the routes that hand tokens out. */
@NullMarked
package io.streamsbeam.instance.internal.auth;

import org.jspecify.annotations.NullMarked;
