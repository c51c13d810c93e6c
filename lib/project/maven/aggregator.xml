<!-- Written by bt-emit. The project is in the folder below, and the other folders hold files that it reads. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>bt</groupId>
  <artifactId>emitted</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <modules>
    <module>MODULE</module>
  </modules>
</project>
