import static java.lang.System.getenv;

import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** A customer's program: the JDK's HttpClient, with its own logging on. */
public class Client {
    static final Map<String, String> headers = new TreeMap<>(Map.of(
        "Content-Type", "application/json",
        "X-Tenant-ID", getenv("TENANT"),
        "X-Forwarded-For", "127.0.0.1",
        "sec-ch-ua-platform", "Linux"));

    public static void main(String[] args) throws Exception {
        System.setProperty("jdk.httpclient.HttpClient.log", "requests,headers");
        var client = HttpClient.newBuilder().sslContext(trusting(getenv("CA_FILE"))).build();

        var account = """
            {"username":"%s","password":"%s","accountType":"b2b","grantType":"password"}"""
            .formatted(getenv("USERNAME"), getenv("PASSWORD"));
        var reply = call(client, request("/api/v2/auth/token").POST(BodyPublishers.ofString(account)));
        var token = reply.split("\"userSessionToken\": ?\"")[1].split("\"")[0];

        headers.put("Authorization", "Bearer " + token);
        headers.put("X-User-Session-Token", getenv("SESSION_PREFIX") + token);
        headers.put("X-Session-Active", "true");
        headers.put("X-Activity-ID", UUID.randomUUID().toString());
        headers.put("X-Tenant-ID", getenv("REQUEST_TENANT"));
        headers.remove(getenv("OMIT_HEADER"));
        call(client, request("/api/v2/demo/whoami"));
        System.exit(0);
    }

    static HttpRequest.Builder request(String path) {
        var request = HttpRequest.newBuilder(URI.create(getenv("BASE_URL") + path));
        headers.forEach(request::header);
        return request;
    }

    static String call(HttpClient client, HttpRequest.Builder request) throws Exception {
        var response = client.send(request.build(), BodyHandlers.ofString());
        System.out.println(response.body());
        if (response.statusCode() != 200) {
            System.exit(1);
        }
        return response.body();
    }

    static SSLContext trusting(String caFile) throws Exception {
        var ca = CertificateFactory.getInstance("X.509").generateCertificate(Files.newInputStream(Path.of(caFile)));
        var store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        store.setCertificateEntry("ca", ca);

        var trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(store);
        var context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }
}
