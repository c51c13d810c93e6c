# shellcheck shell=bash disable=SC2034
sources org.apache.shindig:shindig-gadgets:2.5.2

# Caja is not on Maven Central. Where only its helpers are used, those of other libraries stand in.
grep -rlZ com.google.caja src/*/java | xargs -0 sed -i -E \
    -e 's/com\.google\.caja\.util\.(Lists|Maps|Sets)/com.google.common.collect.\1/' \
    -e 's/\bSets\.immutableSet/com.google.common.collect.ImmutableSet.copyOf/' \
    -e 's/com\.google\.caja\.lexer\.escaping\.Escaping/org.apache.commons.lang3.StringEscapeUtils/' \
    -e 's/Escaping\.escapeXml\(text, true, output\)/output.append(StringEscapeUtils.escapeXml(text.toString()).replace("\&quot;", "\&#34;"))/'

# The tests' diff library is published under other names.
grep -rlZ name.fraser.neil src/test/java | xargs -0 sed -i \
    -e 's/name\.fraser\.neil\.plaintext/org.bitbucket.cowwoc.diffmatchpatch/' \
    -e 's/diff_match_patch/DiffMatchPatch/g' -e 's/diff_main/diffMain/'

main=src/main/java/org/apache/shindig/gadgets
test=src/test/java/org/apache/shindig/gadgets

# Much depends on this class, but only its own test on the one call that it makes to Caja.
sed -i -e '/import .*CajaCssSanitizer/d' -e 's/CajaCssSanitizer/Object/' \
    -e '/cssSanitizer\.sanitize/,/;/d' $main/render/SanitizingGadgetRewriter.java

# JDK 17 hides its JPEG writer.
sed -i -e '/import com\.sun\.imageio/d' \
    -e 's/writer instanceof JPEGImageWriter/writer.getClass().getName().endsWith("JPEGImageWriter")/' \
    -e 's/JPEG\.nativeImageMetadataFormatName/"javax_imageio_jpeg_image_1.0"/' \
    $main/rewrite/image/BaseOptimizer.java

# What still needs Caja is left out, with all that depends on it.
grep -rlZ com.google.caja src/*/java | xargs -0 rm
rm $main/{DefaultGuiceModule,render/SanitizingResponseRewriter,servlet/GadgetsHandler}.java \
    $main/rewrite/{RewriteModule,StyleTagExtractor*,StyleTagProxyEmbeddedUrls*}.java \
    $test/parse/{HtmlSerializationTest,ParseTreeSerializerBenchmark,caja/*}.java \
    $test/render/{CajaResponse,SanitizingGadget,SanitizingResponse}RewriterTest.java \
    $test/rewrite/{BaseTagRemover,ContentTypeCharsetRemover,CssResponse,ImageResize}RewriterTest.java \
    $test/rewrite/{ConcatVisitor,RewriteModule,StyleTagExtractorVisitor,StyleTagProxyEmbeddedUrlsVisitor}Test.java \
    $test/{servlet/GadgetsHandlerService,templates/tags/TemplateBasedTagHandler}Test.java

# These use fixed ports, which other programs may hold.
excluded=('**/BasicHttpFetcherTest.java' '**/DefaultRpcServiceLookupTest.java')

pom UTF-8 "$(opens java.lang java.util)-Djava.locale.providers=COMPAT" \
    org.apache.shindig:shindig-common:2.5.2:compile \
    org.apache.shindig:shindig-common:2.5.2:test:test-jar \
    com.google.guava:guava:18.0:compile \
    com.google.inject.extensions:guice-multibindings:3.0:compile \
    com.google.javascript:closure-compiler:v20131014:compile \
    com.ibm.icu:icu4j:53.1:compile \
    javax.servlet:servlet-api:2.5:provided \
    javax.servlet.jsp:jsp-api:2.1:provided \
    net.oauth.core:oauth-httpclient4:20090913:compile \
    net.oauth.core:oauth-provider:20100527:compile \
    net.sourceforge.nekohtml:nekohtml:1.9.21:compile \
    org.apache.httpcomponents:httpclient:4.3.5:compile \
    org.apache.sanselan:sanselan:0.97-incubator:compile \
    rome:modules:0.3.2:compile \
    rome:rome:1.0:compile \
    xerces:xercesImpl:2.11.0:compile \
    junit:junit:4.11:test \
    junit-addons:junit-addons:1.4:test \
    org.bitbucket.cowwoc:diff-match-patch:1.2:test \
    org.easymock:easymock:3.2:test \
    org.mortbay.jetty:jetty:6.1.26:test \
    org.powermock:powermock-api-easymock:1.5.5:test \
    xmlunit:xmlunit:1.5:test
