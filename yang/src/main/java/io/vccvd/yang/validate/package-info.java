/**
 * The constraints of the modules (RFC 7950 §8.1), checked for what an edit changed and for what refers to it, never
 * for the whole datastore.
 */
@NullMarked
package io.vccvd.yang.validate;

import org.jspecify.annotations.NullMarked;
