/** Selecting from a tree: NETCONF's subtree filters, and XPath for filters and must statements. */
@NullMarked
package io.vccvd.yang.query;

import org.jspecify.annotations.NullMarked;
