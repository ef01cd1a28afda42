import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;

/** Calls the generated client from four threads, for as many seconds as the argument says. */
public class Driver {
  public static void main(String[] args) throws Exception {
    var client = new FinHubClient();
    long end = System.currentTimeMillis() + Long.parseLong(args[0]) * 1000;
    Callable<Integer> call = () -> {
      int status = 0;
      while (System.currentTimeMillis() < end) {
        try {
          client.request("GET", "/api/v2/demo/whoami", null);
        } catch (FinHubClient.FinHubException e) {
          System.out.println(e.getMessage());
          status = 1;
        }
        Thread.sleep(100);
      }
      return status;
    };

    int status = 0;
    for (var result : Executors.newFixedThreadPool(4).invokeAll(Collections.nCopies(4, call))) status |= result.get();
    System.exit(status);
  }
}
