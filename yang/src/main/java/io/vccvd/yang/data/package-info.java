/**
 * Immutable trees of YANG data. An edited tree shares all that did not change with its predecessor, so that editing
 * and comparing cost what the change costs. Usable from any thread.
 */
@NullMarked
package io.vccvd.yang.data;

import org.jspecify.annotations.NullMarked;
