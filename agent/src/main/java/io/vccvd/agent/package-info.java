/** The daemon, put together from its parts. */
@NullMarked
package io.vccvd.agent;

import org.jspecify.annotations.NullMarked;
