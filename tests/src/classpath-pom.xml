<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>bt</groupId>
  <artifactId>classpath</artifactId>
  <version>1</version>
  <dependencies>
    <!-- dependencies -->
  </dependencies>
</project>
