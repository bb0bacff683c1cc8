/**
 * The object identifiers of the MIB modules that the agent serves: one class for each module. Treat them as constants.
 */
@NullMarked
package io.vccvd.mibs;

import org.jspecify.annotations.NullMarked;
